/** A text of the message file, with its placeholders filled. The page defines TEXTS. */
function say(key, values = {}) {
  return TEXTS[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

/** A number with the marks of the page's language. */
function inDigits(number, decimals = 0) {
  const marks = { ".": say("numbers.decimal_mark"), ",": say("numbers.thousands_mark") };
  const english = number.toLocaleString("en", { maximumFractionDigits: decimals });
  return english.replace(/[.,]/g, (mark) => marks[mark]);
}

/** An element whose string children are text, never markup. Empty children are left out. */
function element(tag, className, ...children) {
  const node = L.DomUtil.create(tag, className);
  node.append(...children.filter(Boolean));
  return node;
}

/** Like `element`, but nothing at all if it would be empty. */
function optional(tag, className, text) {
  return text ? element(tag, className, text) : "";
}

function tableOf(pairs) {
  const row = ([label, value]) => element("tr", "", element("th", "", label), element("td", "", value));
  return pairs.length ? element("table", "", ...pairs.map(row)) : "";
}

const byId = (id) => document.getElementById(id);

const MESSAGE_MS = 20000;
let messageTimer;

/** Shows a message by the search box for a while, and has it announced. None clears it. */
function tell(message = "") {
  byId("message").textContent = message;
  clearTimeout(messageTimer);
  if (message) messageTimer = setTimeout(tell, MESSAGE_MS);
}
