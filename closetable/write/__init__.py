"""Tables, reports and plots."""
