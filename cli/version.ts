/** As in deno.json and package.json, which an installed command may not be able to find. */
export const VERSION = "0.1.0";
