"""How much still gets through: cuts, repairs, random damage and design grades."""
