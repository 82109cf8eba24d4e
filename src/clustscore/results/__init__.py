"""What users get back: findings that print themselves, and become frames, JSON and pages."""
