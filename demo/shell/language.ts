/**
 * uPlot hands `navigator.language` to `Intl.NumberFormat` as it loads, which throws on a tag such as `en-US@posix`.
 * It gets the page's language instead, so its axes also write numbers as the rest of the page does.
 */
Object.defineProperty(navigator, 'language', { value: document.documentElement.lang, configurable: true });
