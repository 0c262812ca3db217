"""One YAML file for each method, as TASK/METHOD.yaml."""
