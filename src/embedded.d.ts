/** Files that the build embeds as strings. */
declare module '*?raw' {
  const text: string;
  export default text;
}

declare module '*?script' {
  const javascript: string;
  export default javascript;
}

declare module '*?assembly' {
  const text: string;
  export default text;
}

declare module '*/jobs.ts?copy' {
  export const serveJobs: typeof import('./backend/cpu/jobs.js').serveJobs;
}
