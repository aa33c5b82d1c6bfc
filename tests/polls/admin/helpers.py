POLLS = "/admin/polls/poll/"


def submit(client, url, **changes):
    """Sends a change form back as a browser would, with some fields changed."""
    context = client.get(url).context
    forms = [context["adminform"].form]
    for inline in context["inline_admin_formsets"]:
        forms += [inline.formset.management_form, *inline.formset.forms]
    data = {field.html_name: field.value() for form in forms for field in form} | changes
    return client.post(url, {k: v for k, v in data.items() if v is not None and v is not False})


def act(client, action, *polls, **more):
    form = {"action": action, "_selected_action": [poll.pk for poll in polls], **more}
    return client.post(POLLS, form, follow=True)
