"""Flow of non-Newtonian fluids in pipes and ducts. Every quantity is in SI."""
