// Building the document. Text is only ever set as text, never parsed as markup.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 */
export function find(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${id}`);
  return found;
}

/** @param {string} id */
export const part = (id) => find(id, HTMLElement);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} classes
 * @param {(Node | string)[]} children
 */
export function make(tag, classes, ...children) {
  const element = document.createElement(tag);
  element.className = classes;
  element.append(...children);
  return element;
}

/** A sentence whose `quoted` parts are code. @param {string} text */
export function sentence(text) {
  return text.split("`").map((piece, at) => (at % 2 ? make("code", "", piece) : piece));
}

/** @param {number | bigint} count */
export const grouped = (count) => count.toLocaleString("en-US");

/**
 * Makes one element the current one of a container, and scrolls the container to it.
 * @param {HTMLElement} container
 * @param {HTMLElement | undefined} element
 */
export function makeCurrent(container, element) {
  container.querySelector("[aria-current]")?.removeAttribute("aria-current");
  if (!element) return;
  element.setAttribute("aria-current", "true");
  const [outer, inner] = [container.getBoundingClientRect(), element.getBoundingClientRect()];
  if (inner.top < outer.top || inner.bottom > outer.bottom) {
    container.scrollTop += inner.top - outer.top - (outer.height - inner.height) / 2;
  }
}

/** A cleared context whose unit is one CSS pixel. @param {HTMLCanvasElement} canvas */
export function freshContext(canvas) {
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
  const context = canvas.getContext("2d");
  if (!context) throw new Error("this browser cannot draw");
  context.scale(devicePixelRatio, devicePixelRatio);
  return context;
}
