"""How blocks are drawn in each format. Each renderer does its own escaping."""
