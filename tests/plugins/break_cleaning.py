"""Makes the plan of a page fail, once it is cleaned, if it is 1499 pixels wide."""

from ocrmypdf_lineclean.plugin import page

plan_page = page.plan_page


def failing(cleaning, allowed):
    if cleaning.scan.shape[1] == 1499:
        raise RuntimeError("the ink ran out")
    return plan_page(cleaning, allowed)


page.plan_page = failing
