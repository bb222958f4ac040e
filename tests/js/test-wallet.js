// A wallet for NEAR Connect's sandbox. It approves everything, and tells the test what it was asked.
const tell = (what) => fetch("{{report}}", { method: "POST", mode: "no-cors", body: JSON.stringify(what) });
const accounts = async () => [{ accountId: "alice.near" }];

globalThis.selector.ready({
  getAccounts: accounts,
  signIn: (request) => tell(request).then(accounts),
  signAndSendTransaction: (request) => tell(request).then(() => ({ status: { SuccessValue: "" } })),
});
