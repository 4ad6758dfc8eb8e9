// Put before an exported page's own script by browser_test.cpp, to catch what goes wrong in it.

/** @type {string[]} */
const pageErrors = [];
addEventListener("error", ({ message }) => pageErrors.push(message));
addEventListener("securitypolicyviolation", ({ blockedURI }) => pageErrors.push(blockedURI));
