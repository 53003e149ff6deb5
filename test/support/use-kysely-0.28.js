// Preloaded to run the same tests against Kysely 0.28, which is installed under an alias.
import './load-sources.js';
import { registerHooks } from 'node:module';

registerHooks({
  resolve: (specifier, context, next) =>
    next(specifier.replace(/^kysely(?=$|\/)/, 'kysely-0.28'), context),
});
