/** @file Logs in, shows the page that the address names, and keeps it fresh. */

import { hasToken, logIn, LoginNeeded, logOut, reason, select } from "./api.js";
import { byId, fill } from "./dom.js";
import { FlowPage } from "./flow/page.js";
import { SqlPage } from "./sql/page.js";
import { StreamsPage } from "./streams/page.js";

/** @typedef {{ root: HTMLElement, title: string, opened?: () => void, refresh: (signal: AbortSignal) => Promise<void> }} Page */

const THEME = "sluice.theme";
const PAUSE_MILLIS = 1000;

const login = byId("login", HTMLFormElement);
const password = byId("password", HTMLInputElement);
const account = byId("account", HTMLButtonElement);
const trouble = byId("trouble", HTMLParagraphElement);
const holder = byId("page", HTMLDivElement);

const sql = new SqlPage();
/** @type {Map<string, Page>} */
const pages = new Map(
  Object.entries({ "#flow": new FlowPage(sql.offer), "#streams": new StreamsPage(sql.offer), "#sql": sql }),
);
let watching = new AbortController();

function showPage() {
  const hash = pages.has(location.hash) ? location.hash : "#flow";
  const page = pages.get(hash) ?? sql;
  document.title = `${page.title} · Sluice`;
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.getAttribute("href") === hash ? "page" : null;
  }
  login.hidden = true;
  fill(holder, page.root);
  page.opened?.();
  watching.abort();
  watching = new AbortController();
  watch(page, watching.signal);
}

/**
 * A busy server is asked less often, and a hidden page asks nothing.
 * @param {Page} page
 * @param {AbortSignal} signal
 */
async function watch(page, signal) {
  while (!signal.aborted) {
    const started = performance.now();
    try {
      if (!document.hidden) {
        await greet(signal);
        await page.refresh(signal);
        trouble.hidden = true;
      }
    } catch (failure) {
      if (failure instanceof LoginNeeded) {
        await askForLogin();
      } else if (!signal.aborted) {
        fill(trouble, `What you see may be out of date. ${reason(failure)}`);
        trouble.hidden = false;
      }
    }
    const pause = Math.min(5 * PAUSE_MILLIS, Math.max(PAUSE_MILLIS, performance.now() - started));
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}

/** @param {AbortSignal} signal */
async function greet(signal) {
  if (account.hidden) {
    const [{ rows }] = await select("SELECT current_user", signal);
    fill(account, `${rows[0][0]} · ${hasToken() ? "Log out" : "Switch user"}`);
    account.hidden = false;
  }
}

/** What an earlier user saw must not stay in the page. */
async function askForLogin() {
  watching.abort();
  if (hasToken()) {
    await logOut();
    location.reload();
    return;
  }
  fill(holder);
  account.hidden = trouble.hidden = true;
  login.hidden = false;
  password.focus();
}

login.addEventListener("submit", async (event) => {
  event.preventDefault();
  try {
    await logIn(byId("user", HTMLInputElement).value, password.value);
    location.reload();
  } catch (failure) {
    fill(byId("refused", HTMLParagraphElement), reason(failure));
    password.select();
  }
});

byId("theme", HTMLButtonElement).onclick = () => {
  const dark =
    (localStorage.getItem(THEME) ?? (matchMedia("(prefers-color-scheme: dark)").matches && "dark")) === "dark";
  localStorage.setItem(THEME, dark ? "light" : "dark");
  applyTheme();
};

function applyTheme() {
  document.documentElement.style.colorScheme = localStorage.getItem(THEME) ?? "";
}

account.onclick = askForLogin;
addEventListener("hashchange", showPage);
applyTheme();
showPage();
