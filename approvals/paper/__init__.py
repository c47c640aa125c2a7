"""Plants with no account, permits granted on paper, and operators' claims to them."""
