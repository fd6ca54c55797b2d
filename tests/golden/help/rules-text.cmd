basport rules --format text
