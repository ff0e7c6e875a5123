"""The interactive front end. Nothing else imports prompt-toolkit."""
