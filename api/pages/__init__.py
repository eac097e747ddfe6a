def install(app):
    pass


def problem_page(request, problem):
    return None
