"""Orders that price moves without timing all jobs anew: for due dates by job, or a common one."""
