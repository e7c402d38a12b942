"""What is shown to an auditor: verification, replay, bundles and calculation sheets."""
