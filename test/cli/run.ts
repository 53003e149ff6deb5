import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { bundle } from '../support/bundle.js';
import { IS_FULL_RUN } from '../support/effort.js';

let program;
/** The file that Node runs as the command. */
const programFile = () => (program ??= bundle('packages/cli/src/main.ts')[0]);
/** The command, for a shell. */
export const commandLine = () => `'${process.execPath}' '${programFile()}'`;

const runInChild = (args, cwd, input) =>
  spawnSync(process.execPath, [programFile(), ...args], { cwd, input, encoding: 'utf8' });

let calls = 0;

/** Lends this process to the command, which saves the start of another. */
async function runHere(args, cwd, input) {
  const printed = { stdout: '', stderr: '' };
  const stream = (name) =>
    new Writable({
      write(chunk, _, done) {
        printed[name] += chunk;
        done();
      },
    });
  const lent = {
    argv: [process.execPath, 'rownum', ...args],
    stdin: Readable.from([Buffer.from(input)]),
    stdout: stream('stdout'),
    stderr: stream('stderr'),
  };
  const [home, own] = [process.cwd(), Object.getOwnPropertyDescriptors(process)];
  process.chdir(cwd);
  for (const [name, value] of Object.entries(lent)) Object.defineProperty(process, name, { value });
  try {
    // A module runs once for each URL.
    await import(`../../packages/cli/src/main.ts?${calls++}`);
    return { status: process.exitCode, ...printed };
  } finally {
    for (const name of Object.keys(lent)) Object.defineProperty(process, name, own[name]);
    process.exitCode = undefined;
    process.chdir(home);
  }
}

const folders = [];
process.on('exit', () => folders.forEach((folder) => rmSync(folder, { recursive: true })));

/** Writes the files to a new folder, and gives a function that runs the command there. */
export function inFolder(files = {}) {
  const cwd = mkdtempSync(join(tmpdir(), 'rownum-cli-'));
  folders.push(cwd);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), content);
  }
  const rownum = async (args, input = '') =>
    (IS_FULL_RUN ? runInChild : runHere)(Array.isArray(args) ? args : args.split(' '), cwd, input);
  /** `check` as JSON. `brief` has `file:line status code` for each statement. */
  const check = async (args) => {
    const { status, stdout, stderr } = await rownum(`check ${args} --format json`);
    const report = JSON.parse(stdout);
    const brief = report.statements.map(({ file, line, status, code = '' }) =>
      `${file}:${line} ${status} ${code}`.trim(),
    );
    return { status, stderr, brief, ...report };
  };
  return { cwd, rownum, check };
}
