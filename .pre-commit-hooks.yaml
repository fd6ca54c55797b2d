- id: basport
  name: basport
  description: Checks microcontroller programs. Builds basport once, from the pinned revision.
  entry: make/hook.sh check
  language: script
  files: &programs (?i)\.(bas|basinc|logo|md)$

- id: basport-fix
  name: basport --fix
  description: The same, and applies the safe fixes.
  entry: make/hook.sh check --fix
  language: script
  files: *programs

- id: basport-system
  name: basport
  description: Checks microcontroller programs with the basport that is installed.
  entry: basport check
  language: system
  files: *programs
