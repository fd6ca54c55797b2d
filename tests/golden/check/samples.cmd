basport check --format line samples
