"""The explorer page: `page.py` joins the HTML, CSS and JavaScript here into one file."""
