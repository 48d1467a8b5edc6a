#!/usr/bin/env python
from scrivenry.cli import main

if __name__ == "__main__":
    main()
