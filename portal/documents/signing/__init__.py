"""PAdES signatures: issuing certificates, signing, and checking what was signed."""
