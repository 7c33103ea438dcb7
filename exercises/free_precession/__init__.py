"""The symmetric top with no torque."""
