// Usage: npm run test:engines
// Runs this folder's tests, and then every test of PostgreSQL on PostgreSQL 12.
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { startOldPostgres } from './old-postgres.js';

const bin = createRequire(import.meta.url).resolve('mocha/bin/mocha.js');
/** The tests that are left out compare us with SQL that PostgreSQL 12 itself rejects. */
const ON_POSTGRES =
  '^(?!.*(?:distinct star over a join|with PostgreSQL: (?:merge|withTies))).*PostgreSQL';

/** In a parallel run, `--fail-zero` would fail each file that has no chosen test. */
function mocha(args, env = {}) {
  const { status } = spawnSync(process.execPath, [bin, '--fail-zero', '--no-parallel', ...args], {
    stdio: 'inherit',
    env: { ...process.env, ROWNUM_MARIADB_URL: '', ...env },
  });
  if (status !== 0) process.exitCode = 1;
}

// An interrupt reaches mocha too. Outliving it lets the server be stopped.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});

// Its `liftoff-only` matters: Node would otherwise optimize old SQLite's WebAssembly for minutes.
mocha(['--config', 'test/engines/mocharc.json']);

if (process.platform === 'linux' && process.arch === 'x64') {
  const server = await startOldPostgres();
  try {
    mocha(['--grep', ON_POSTGRES, '--require', 'test/engines/too-old.js'], {
      ROWNUM_POSTGRES_URL: server.url,
    });
  } finally {
    server.stop();
  }
} else {
  console.log('PostgreSQL 12 was not run: its binaries are for Linux on x64.');
}
