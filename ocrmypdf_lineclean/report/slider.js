// The range input serves the keyboard; a mouse or a finger may also drag on the picture.
function split(figure, percent) {
  const input = figure.querySelector("input");
  input.value = percent;
  figure.style.setProperty("--split", input.value + "%");
}

document.addEventListener("input", ({target}) => {
  if (target.type === "range") split(target.closest("figure"), target.value);
});

for (const stack of document.querySelectorAll(".stack.slides")) {
  const follow = event => {
    if (!stack.hasPointerCapture(event.pointerId)) return;
    const box = stack.getBoundingClientRect();
    split(stack.closest("figure"), 100 * (event.clientX - box.left) / box.width);
  };
  stack.addEventListener("pointerdown", event => {
    if (event.button) return;
    event.preventDefault();
    stack.setPointerCapture(event.pointerId);
    stack.closest("figure").querySelector("input").focus({preventScroll: true});
    follow(event);
  });
  stack.addEventListener("pointermove", follow);
}
