// A button for what only the browser can do: fill the clipboard.
async function copy({ text }) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  // A page that is not served over HTTPS has no clipboard interface.
  document.addEventListener("copy", (event) => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
  }, { once: true });
  if (!document.execCommand("copy")) throw new Error("The browser refused to copy.");
}

export default function ({ data, parentElement }) {
  const buttons = data.buttons.map((action) => {
    const button = Object.assign(document.createElement("button"), { textContent: action.label });
    button.classList.toggle("primary", Boolean(action.primary));
    button.onclick = async () => {
      button.style.minWidth = `${button.offsetWidth}px`;
      try {
        await copy(action);
        button.textContent = "Copied ✓";
      } catch {
        button.textContent = "The browser refused";
      }
      setTimeout(() => { button.textContent = action.label; }, 2000);
    };
    return button;
  });
  parentElement.querySelector("span").replaceChildren(...buttons);
}
