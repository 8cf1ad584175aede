"use strict";

// patch makes node like fresh by changing only what differs, so that nothing flickers
// and the reader keeps their place, their selection and what they have unfolded.
function patch(node, fresh) {
  if (node.isEqualNode(fresh)) return;
  if (node.nodeName !== fresh.nodeName || node.nodeType !== Node.ELEMENT_NODE || node.nodeName === "svg") {
    node.replaceWith(fresh);
    return;
  }
  if (node.className !== fresh.className) node.className = fresh.className;
  const old = [...node.childNodes], next = [...fresh.childNodes];
  next.forEach((child, i) => (i < old.length ? patch(old[i], child) : node.append(child)));
  old.slice(next.length).forEach((child) => child.remove());
}

function show(event) {
  const page = new DOMParser().parseFromString(JSON.parse(event.data), "text/html");
  document.title = page.title;
  patch(document.querySelector("main"), page.querySelector("main"));
}

const bar = document.querySelector("progress");
const events = new EventSource("events");

function stop() {
  events.close();
  bar.hidden = true;
}

events.addEventListener("page", show);
events.addEventListener("progress", (event) => {
  const [done, total] = JSON.parse(event.data);
  bar.hidden = total <= 0;
  if (total > 0) bar.value = done / total;
});
events.addEventListener("end", (event) => {
  stop();
  show(event);
});

// A program that was killed says no goodbye: after a few tries, keep what it last showed.
let failures = 0;
events.addEventListener("open", () => (failures = 0));
events.addEventListener("error", () => {
  if (++failures < 3) return;
  stop();
  document.querySelector(".status")?.replaceChildren("connection lost");
});
