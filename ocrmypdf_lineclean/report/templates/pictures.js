// A click on a picture opens its whole page, enlarged around the place that was clicked.
function enlarge(picture, event) {
  const [dialog, view, label] = ["large", "large-view", "large-label"]
    .map(id => document.getElementById(id));
  const small = picture.querySelector(".page"), page = small.cloneNode(true);
  const frame = event.target.closest(".frame") || small.querySelector(".place");
  const shown = picture.getBoundingClientRect(), whole = small.getBoundingClientRect();
  // A key press has no position.
  const point = event.detail ? new DOMRect(event.clientX, event.clientY) : shown;
  const place = frame ? frame.getBoundingClientRect() : point;
  if (frame) page.children[[...small.children].indexOf(frame)].classList.add("chosen");
  label.textContent = frame?.title || picture.getAttribute("aria-label");
  view.replaceChildren(page);
  dialog.showModal();

  const legible = Number(small.dataset.width);
  const fitting = 0.9 * view.clientWidth * whole.width / place.width;
  const width = frame ? Math.min(2 * legible, Math.max(fitting, legible / 2)) : legible;
  Object.assign(page.style, {left: 0, top: 0, width: `${Math.max(width, view.clientWidth)}px`});
  const zoom = page.offsetWidth / whole.width;
  view.scrollTo(
    (place.left + place.width / 2 - whole.left) * zoom - view.clientWidth / 2,
    (place.top + place.height / 2 - whole.top) * zoom - view.clientHeight / 2,
  );
}

document.addEventListener("click", event => {
  const picture = event.target.closest(".picture");
  if (picture) enlarge(picture, event);
  else if (event.target.id === "large") event.target.close();
});

// The slider's range input serves the keyboard. A finger moves the slider only when it goes
// sideways, since a swipe up or down is meant to scroll.
for (const stack of document.querySelectorAll(".stack")) {
  const SIDEWAYS = 10;  // pixels
  const input = stack.querySelector("input");
  const show = () => stack.style.setProperty("--split", `${input.value}%`);
  let start = null, dragging = false;
  const follow = event => {
    if (!start) return;
    const across = Math.abs(event.clientX - start.clientX);
    dragging ||= across > Math.max(SIDEWAYS, Math.abs(event.clientY - start.clientY));
    if (!dragging) return;
    const box = stack.getBoundingClientRect();
    input.value = 100 * (event.clientX - box.left) / box.width;
    show();
  };
  input.addEventListener("input", show);
  stack.addEventListener("pointerdown", event => {
    if (event.button) return;
    event.preventDefault();
    stack.setPointerCapture(event.pointerId);
    start = event;
    dragging = event.pointerType === "mouse";
    if (dragging) input.focus({preventScroll: true});
    follow(event);
  });
  stack.addEventListener("pointermove", follow);
  stack.addEventListener("lostpointercapture", () => start = null);
}
