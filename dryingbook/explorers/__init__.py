"""Figures and widgets, one module a subject. They hold no physics; `kit` holds their parts."""
