// The bar between the picture and the text. The text is below the picture, or beside it in a wide window.

import { byId } from "../core/dom.js";

const [splitter, source] = [byId("splitter"), byId("source")];
const isBeside = () => splitter.offsetHeight > splitter.offsetWidth;

function resize(pixels) {
  const most = isBeside() ? innerWidth * 0.5 : innerHeight - 220;
  source.parentElement.style.setProperty(
    isBeside() ? "--text-width" : "--text-height",
    `${Math.max(0, Math.min(most, pixels))}px`,
  );
}

splitter.onpointerdown = (event) => splitter.setPointerCapture(event.pointerId);
splitter.onpointermove = (event) => {
  if (!splitter.hasPointerCapture(event.pointerId)) return;
  const box = source.getBoundingClientRect();
  resize(isBeside() ? box.right - event.clientX : box.bottom - event.clientY);
};
splitter.onkeydown = (event) => {
  const step = { ArrowUp: 40, ArrowLeft: 40, ArrowDown: -40, ArrowRight: -40 }[event.key];
  if (step) resize((isBeside() ? source.offsetWidth : source.offsetHeight) + step);
};
