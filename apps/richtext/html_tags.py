from html import escape


def open_tag(name: str, /, **attributes: object) -> str:
    """Empty attributes are left out. `data_type` is written `data-type`, and `class_` is `class`."""
    written = "".join(
        [
            f' {key.rstrip("_").replace("_", "-")}="{escape(str(value))}"'
            for key, value in attributes.items()
            if value
        ]
    )
    return f"<{name}{written}>"


def tag(name: str, html: str, /, **attributes: object) -> str:
    return f"{open_tag(name, **attributes)}{html}</{name}>"
