"""Putting an API key into the browser, and taking it out."""

import re

from fastapi import Request, Response

from api.context import KEY_COOKIE, context_for
from api.pages.inputs.form import Form, Submitted
from api.pages.rendering import redirect, render
from api.pages.visitors import Visitor, forget, page_router, remember
from engine import InvalidInput

router = page_router()

# Browsers read "//" and "/\" as the start of another host, and skip tabs and line breaks.
LOCAL_ADDRESS = re.compile(r"/(?!/)[!-\[\]-~]{0,2000}")


@router.get("/sign-in")
def sign_in_page(request: Request, _: Visitor) -> Response:
    form = Form.filled({"next": request.query_params.get("next")})
    return render(request, "sign_in.html", form=form, refused=False)


@router.post("/sign-in")
async def sign_in(request: Request, form: Submitted) -> Response:
    key, onward = form.text("key"), form.text("next")
    with form.checking("key"):
        if not (key and key.isascii()):
            raise InvalidInput("Paste the whole key; it has only ASCII characters")
        (await context_for(request, key)).caller.require_key()
        response = redirect(onward if LOCAL_ADDRESS.fullmatch(onward) else "/")
        return remember(request, response, KEY_COOKIE, key, "/")
    return render(request, "sign_in.html", form.status, form=form, refused=False)


@router.post("/sign-out")
async def sign_out() -> Response:
    return forget(redirect("/"), KEY_COOKIE, "/")
