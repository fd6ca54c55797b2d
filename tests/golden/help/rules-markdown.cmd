basport rules --format markdown
