// The entry of the `rownum` command: its options, help and exit status.

import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { dialectNames } from 'rownum-core/oracle/internal';
import type { CheckOptions } from './check.js';
import { CannotRun, complain, withoutPasswords } from './errors.js';
import { isEncoding } from './files/decode.js';
import { EXIT, STANDARD_INPUT, VERSION, type Options } from './common.js';
import { run, type RunOptions } from './run/index.js';

const EXAMPLES = {
  check: `  rownum check src --to postgres
  rownum check src db --to mariadb --url mysql://app@localhost/shop
  rownum check . --to postgres --exclude '*_mysql.xml' --baseline rownum-baseline.json
  rownum check legacy --to sqlite --encoding windows-1252 --format json > report.json`,
  port: `  rownum port report.sql --to postgres > report.pg.sql
  echo "SELECT NVL(name, '-') FROM emp WHERE ROWNUM <= 5" | rownum port --to sqlite`,
  run: `  rownum run schema.sql seed.sql --url sqlite:dev.db
  rownum run install.sql --url postgres://app@localhost/shop --owner HR`,
};
const epilogue = (...examples: string[]): string => `
Examples:
${examples.join('\n')}

Exit status: 0 when all ports or runs, 1 when something is refused or fails, and 2
for a wrong call or a path that cannot be read.`;

function encoding(name: string): string {
  if (isEncoding(name)) return name;
  throw new InvalidArgumentError('Use a name such as windows-1252, gbk or shift_jis.');
}

function owner(name: string): string {
  if (name) return name;
  throw new InvalidArgumentError('Use a name such as HR.');
}

const program = new Command('rownum')
  .description("Checks, ports and runs Oracle's SQL for PostgreSQL, MariaDB, MySQL and SQLite.")
  .version(VERSION)
  .addHelpText('after', epilogue(...Object.values(EXAMPLES)))
  .configureOutput({ outputError: (message, write) => write(withoutPasswords(message)) })
  .showHelpAfterError('Add --help for the options and examples.')
  .exitOverride();

function command(name: keyof typeof EXAMPLES, description: string): Command {
  const url =
    name === 'run'
      ? new Option('--url <url>', 'the database to run them on').makeOptionMandatory()
      : new Option(
          '--url <url>',
          'a database that gives the schema and prepares each statement; none is run',
        );
  return program
    .command(name)
    .description(description)
    .addOption(
      new Option('--to <engine>', 'the engine, if no --url gives it').choices(dialectNames()),
    )
    .addOption(url)
    .option('--owner <name>', "the Oracle user whose tables are the database's own", owner)
    .option('--encoding <name>', 'the code page of the files that are not Unicode', encoding)
    .addHelpText('after', epilogue(EXAMPLES[name]));
}

command('check', 'find the SQL in files, and report what does not port')
  .argument(
    '<path...>',
    '.sql, JavaScript, TypeScript, Java and MyBatis files, or folders or globs of them',
  )
  .addOption(
    new Option('--format <format>', 'the form of the report')
      .choices(['text', 'json', 'sarif'])
      .default('text'),
  )
  .option('--summary', 'print only the summary')
  .option(
    '--exclude <glob>',
    'leave out these files or folders; may be repeated',
    (glob: string, earlier: string[] = []) => [...earlier, glob],
  )
  .option('--baseline <file>', 'do not fail on the statements that this file lists')
  .option('--write-baseline <file>', 'list the statements that need work in this file')
  .action(async (paths: string[], options: CheckOptions) => {
    const { check } = await import('./check.js');
    process.exitCode = await check(paths, options);
  });

command('port', 'print the ported SQL of a file, or of standard input')
  .argument('[file]', 'the file, or - for standard input')
  .action(async (file: string | undefined, options: Options) => {
    if (file === undefined && process.stdin.isTTY) {
      throw new CannotRun('Name a file, pipe SQL in, or give - to type it.');
    }
    // Only this command needs the formatter, which is slow to load.
    const { port } = await import('./port.js');
    process.exitCode = await port(file ?? STANDARD_INPUT, options);
  });

command('run', 'run Oracle scripts: DDL, seed rows and blocks')
  .argument('<file...>', 'the scripts, in order, or folders or globs of them')
  .option('--keep-going', 'go on after a statement fails, and commit the rest')
  .action(async (paths: string[], options: RunOptions) => {
    process.exitCode = await run(paths, options);
  });

// A reader such as `head` may leave early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') complain(`Cannot write the output: ${error.message}`);
  process.exit(EXIT.cannotRun);
});

try {
  await program.parseAsync();
} catch (error) {
  const isHandled = error instanceof CommanderError;
  if (!isHandled) {
    complain(error instanceof CannotRun ? error.message : String((error as Error).stack));
  }
  process.exitCode = isHandled && error.exitCode === 0 ? EXIT.allPorts : EXIT.cannotRun;
}
