/**
 * Train, apply and score CRF taggers for words and spans. The subpath is `@coppice/coppice/tagger`.
 *
 * @module
 */
export * from "../lib/tagger/mod.ts";
export { readTagger, writeTagger } from "../lib/format/tagger.ts";
export { readTagged, type ReadTaggedOptions } from "../lib/format/text/tagged.ts";
