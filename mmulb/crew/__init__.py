"""Who stands where today: shifts for a crew with skills and paces. See docs/crew.md."""
