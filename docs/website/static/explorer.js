// Moves an explorer's slider through frames that were drawn when the site was built.
// A frame's pictures are fetched only once the slider reaches it, or stands next to it.

for (const explorer of document.querySelectorAll(".explorer[data-frames]")) {
  const frames = JSON.parse(explorer.dataset.frames);
  const slider = explorer.querySelector("input[type=range]");
  const pictures = [...explorer.querySelectorAll("picture")];

  const load = (frame) =>
    Promise.all(
      frame.plots.map(([wide, narrow], index) => {
        const source = pictures[index].querySelector("source");
        const image = new Image();
        image.src = source && matchMedia(source.media).matches ? narrow : wide;
        return image.decode();
      }),
    );

  const show = (frame) => {
    explorer.querySelector(".sentence").textContent = frame.sentence;
    frame.plots.forEach(([wide, narrow, alt], index) => {
      pictures[index].querySelector("source")?.setAttribute("srcset", narrow);
      Object.assign(pictures[index].querySelector("img"), { src: wide, alt });
    });
  };

  slider.addEventListener("input", async () => {
    const position = slider.valueAsNumber;
    const frame = frames[position];
    explorer.querySelector("output").textContent = frame.value;
    slider.setAttribute("aria-valuetext", frame.value);
    explorer.setAttribute("aria-busy", "true");
    const loaded = await load(frame).then(() => true, () => false);
    // A slow picture of an earlier setting must not appear under a later one.
    if (position !== slider.valueAsNumber) return;
    if (!loaded) {
      explorer.querySelector(".sentence").textContent = "This picture could not be loaded.";
      return;
    }
    show(frame);
    explorer.removeAttribute("aria-busy");
    for (const next of [frames[position - 1], frames[position + 1]]) {
      if (next) load(next).catch(() => {});
    }
  });
  slider.disabled = false;
}
