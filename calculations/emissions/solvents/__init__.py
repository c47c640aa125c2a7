"""The solvent balance of the US state of Georgia's procedure 2.111."""
