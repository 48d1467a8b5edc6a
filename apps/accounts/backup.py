LEFT_OUT = {
    "accounts.User": "A restore leaves the login alone",
    "account": "Part of the login",
    "auth": "Operators grant permissions",
    "socialaccount": "Part of the login",
    "mfa": "Secret",
    "sessions": "Secret",
}
