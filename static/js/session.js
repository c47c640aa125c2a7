// Keeps the session alive while a person types, and holds back a form whose session has ended.
const notice = document.getElementById("session-ended");
const TRUSTED_FOR_MS = 60_000;
let askedAt = Date.now();

const isRecent = () => Date.now() - askedAt < TRUSTED_FOR_MS;

async function isSignedIn() {
  askedAt = Date.now();
  try {
    const session = await (await fetch(notice.dataset.url)).json();
    // Signing in again, in another tab, has changed the token.
    for (const field of document.getElementsByName("csrfmiddlewaretoken")) field.value = session.csrf;
    if (!session.signed_in) askedAt = 0;
    return session.signed_in;
  } catch {
    return true; // let the form itself meet the fault, and show it
  }
}

async function sendIfSignedIn(event) {
  const form = event.target;
  if (isRecent() || !form.elements.csrfmiddlewaretoken) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  if (await isSignedIn()) form.requestSubmit(event.submitter);
  else notice.showModal();
}

if (notice) {
  addEventListener("input", () => askedAt && !isRecent() && isSignedIn());
  addEventListener("submit", sendIfSignedIn, { capture: true });
}
