// Explorers: show the frame that was drawn, at build time, for the controls' positions.
for (const explorer of document.querySelectorAll(".explorer")) {
  const frames = JSON.parse(explorer.dataset.frames);
  const controls = [...explorer.querySelectorAll("input, select")];
  const image = explorer.querySelector("img");
  const narrow = explorer.querySelector("source");
  const preloaded = [];

  const preload = () => {
    if (preloaded.length) return;
    const layout = matchMedia(narrow.media).matches ? 1 : 0;
    for (const frame of frames) preloaded.push(Object.assign(new Image(), { src: frame[layout] }));
  };

  const show = () => {
    let index = 0;
    for (const control of controls) {
      index = index * (control.options?.length ?? Number(control.max) + 1) + Number(control.value);
      if (control.dataset.texts) {
        const text = JSON.parse(control.dataset.texts)[control.value];
        control.setAttribute("aria-valuetext", text);
        control.nextElementSibling.textContent = text;
      }
    }
    [image.src, narrow.srcset, explorer.querySelector(".verdict").textContent] = frames[index];
  };

  for (const control of controls) {
    control.addEventListener("input", show);
    control.addEventListener("focus", preload);
    control.addEventListener("pointerenter", preload);
  }
}

// A fold is labelled by its code's first comment. An explorer's goes below it, so that nothing
// stands between a Predict and the controls.
for (const fold of document.querySelectorAll(".tag_hide-input > details")) {
  const title = fold.querySelector("pre").textContent.match(/^# (.*\.)/)?.[1];
  for (const label of title ? fold.querySelectorAll("summary :is(.collapsed, .expanded)") : []) {
    label.textContent += `. ${title}`;
  }
  if (fold.parentElement.querySelector(".explorer")) fold.parentElement.append(fold);
}

// Shrink wide equations as far as they stay legible. Whatever still scrolls sideways must be
// within reach of the keyboard.
const fitWideBoxes = () => {
  for (const box of document.querySelectorAll("article div.math")) {
    box.style.fontSize = "";
    if (box.scrollWidth > box.clientWidth) {
      const size = parseFloat(getComputedStyle(box).fontSize);
      box.style.fontSize = `${Math.max((0.98 * size * box.clientWidth) / box.scrollWidth, 9)}px`;
    }
  }
  for (const box of document.querySelectorAll("article :is(.math, pre, .output, dt, .cell_output)")) {
    if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
  }
};
addEventListener("load", () => (window.MathJax?.startup?.promise ?? Promise.resolve()).then(fitWideBoxes));
addEventListener("resize", fitWideBoxes);
addEventListener("toggle", fitWideBoxes, true);

// A link may lead to an equation inside a fold, which not every browser opens by itself.
const unfoldTarget = () => {
  const target = document.getElementById(location.hash.slice(1));
  const fold = target?.closest("details:not([open])");
  if (fold) {
    fold.open = true;
    target.scrollIntoView();
  }
};
addEventListener("hashchange", unfoldTarget);
unfoldTarget();

// A control must be announced by the words that it shows, and the theme gives these other names.
for (const control of document.querySelectorAll("summary[aria-label], .search-button-field")) {
  control.removeAttribute("aria-label");
}
// The theme leaves the book's title outside every landmark.
const title = document.querySelector(".bd-sidebar-primary .navbar-brand")?.parentElement;
title?.setAttribute("role", "navigation");
title?.setAttribute("aria-label", "Home");
