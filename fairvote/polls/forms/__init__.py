"""The forms of the pages and the admin site. They read what was typed; operations check it."""
