"""Has the print in the middle fifth of the page masked, as if it were handwriting."""

from ocrmypdf_lineclean.cleaning.layers import separation

run_network = separation.run_network


def mistaken(planes, also):
    printed, rules, marks, handwriting = run_network(planes, also)
    rows, columns = printed.shape
    part = slice(int(0.4 * rows), int(0.6 * rows)), slice(int(0.4 * columns), int(0.6 * columns))
    handwriting[part], printed[part] = 0.9 * printed[part], 0.05 * printed[part]
    return printed, rules, marks, handwriting


separation.run_network = mistaken
