"""The register of who may measure: laboratories and odour judges."""
