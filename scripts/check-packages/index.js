// Lints the packed tarballs, then installs them, and the repository by its git URL, in new projects.
// Usage: npm run check:packages [-- WORD], where WORD picks the projects by their titles.
import { deepEqual } from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { BUNDLERS, checkBundlers } from './bundlers.js';
import { checkCommand, checkPrograms } from './consumers.js';
import { checkDriver, checkLoading, DRIVER_TYPES } from './driver.js';
import { inProject, root, run, tool, work } from './project.js';

function pack(name) {
  const [{ filename, files }] = JSON.parse(
    run(root, 'npm', ['pack', '--json', '-w', name, '--pack-destination', work]),
  );
  const paths = files.map(({ path }) => path);
  const strays = paths.filter((path) => !/^(dist|bin)\//.test(path));
  deepEqual(strays.sort(), ['LICENSE', 'README.md', 'package.json']);
  const tarball = join(work, filename);
  run(root, tool('publint'), ['run', tarball, '--strict']);
  // The command has no types, and the driver's are @types/oracledb.
  if (!/cli|oracledb/.test(name)) run(root, tool('attw'), [tarball]);
  return tarball;
}

function tryProject(title, dependencies, check) {
  if (title.includes(process.argv[2] ?? '')) {
    inProject(title, ['@types/node@26', ...dependencies], check);
  }
}

try {
  const [core, knex, kysely, cli, driver] = [
    'rownum-core',
    'knex-rownum',
    'kysely-rownum',
    'rownum-cli',
    'rownum-oracledb',
  ].map(pack);
  console.log('ok: publint and are-the-types-wrong');
  for (const version of ['3.0.1', '3']) {
    // Knex 3.0's own types do not pass a current compiler.
    const flags = version === '3' ? [] : ['--skipLibCheck'];
    tryProject(`knex ${version} alone`, [core, knex, `knex@${version}`], (project) =>
      checkPrograms(project, { core: 'rownum-core', knex: 'knex-rownum' }, flags),
    );
  }
  for (const version of ['0.28.0', '0.28', '0.29']) {
    tryProject(`kysely ${version} alone`, [core, kysely, `kysely@${version}`], (project) =>
      checkPrograms(project, { kysely: 'kysely-rownum' }),
    );
  }
  tryProject('the command alone', [core, cli], checkCommand);
  const alias = [`oracledb@file:${driver}`, DRIVER_TYPES, 'kysely-oracledb@3', 'typeorm@1'];
  tryProject('the driver under its alias', [core, ...alias], checkDriver);
  const builders = ['knex@3', 'kysely@0.29'];
  tryProject('bundlers', [core, knex, kysely, ...builders, ...BUNDLERS], checkBundlers);
  tryProject('the git URL', [`git+${pathToFileURL(root).href}`, ...builders], (project) => {
    checkPrograms(project, { core: 'rownum/core', knex: 'rownum/knex', kysely: 'rownum/kysely' });
    checkCommand(project);
    checkLoading(project, 'rownum/oracledb');
  });
} finally {
  rmSync(work, { recursive: true });
}
