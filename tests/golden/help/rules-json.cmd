basport rules --format json
