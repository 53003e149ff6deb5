// There is no `spec`, so that a folder or a file on the command line takes the place of `test`.
const { availableParallelism } = require('node:os');

module.exports = {
  // Optimizing PGlite's WebAssembly takes more time than it saves, so `liftoff-only` turns that off.
  // On the usual stack, the deepest statements fit only once V8 has happened to optimize the rules.
  'node-option': ['import=./test/support/load-sources.js', 'liftoff-only', 'stack-size=2000'],
  recursive: true,
  extension: ['.test.ts'],
  ignore: ['test/engines/**'],
  parallel: true,
  // Each process starts a PGlite of its own, so more of them would gain little.
  jobs: Math.min(availableParallelism(), 4),
  timeout: 120_000,
  reporter: 'dot',
  require: ['test/support/hooks.ts'],
};
