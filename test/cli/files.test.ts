import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import iconv from 'iconv-lite';
import { decode } from '../../packages/cli/src/files/decode.js';
import { inFolder } from './run.js';

const SQL = 'SELECT 1 FROM dual';

describe("the command's files", () => {
  const text = "-- Größe\nSELECT 'naïve €' FROM dual\n/\n";

  it('reads every form of Unicode and of line end', () => {
    for (const encoding of ['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be']) {
      for (const addBOM of encoding.includes('32') ? [true] : [true, false]) {
        for (const end of ['\n', '\r\n', '\r']) {
          const bytes = iconv.encode(text.replaceAll('\n', end), encoding, { addBOM });
          // A code page is for the files that are not Unicode, so it spoils none of these.
          expect(decode(bytes, 'windows-1252'), `${encoding} ${addBOM}`).to.equal(text);
        }
      }
    }
  });

  it('reads a code page that is given or declared, and never guesses one', () => {
    const bytes = iconv.encode(text, 'windows-1252');
    expect(decode(bytes, 'cp1252')).to.equal(text);
    expect(() => decode(bytes, undefined)).to.throw(/Line 1 .*--encoding/);
    expect(() => decode(bytes, 'utf-8')).to.throw(/Line 1 .*--encoding/);
    const xml = '<?xml version="1.0" encoding="EUC-KR"?><a>사원</a>';
    expect(decode(iconv.encode(xml, 'euc-kr'), undefined)).to.equal(xml);
  });

  it('goes on past a file that it cannot read, and ends with status 2', async () => {
    const { cwd, check } = inFolder({
      'a.sql': iconv.encode(text, 'windows-1252'),
      'b.js': `run('${SQL}'`,
      'c.SQL': SQL,
    });
    symlinkSync('nowhere', join(cwd, 'd.sql'));
    const { status, stderr, brief, summary } = await check('. missing --to postgres');
    expect([status, brief, summary.unreadable]).to.deep.equal([2, ['c.SQL:1 ported'], 4]);
    expect(stderr).to.match(/missing: .*\n.*a\.sql: .*--encoding.*\n.*b\.js: .*\n.*d\.sql: /);
    expect((await check('a.sql --to postgres --encoding windows-1252')).brief).to.deep.equal([
      'a.sql:2 ported',
    ]);
  });

  it('skips node_modules and what git ignores, unless they are named', async () => {
    const names = [
      'app/a.sql',
      'app/b.gen.sql',
      'app/keep.gen.sql',
      'app/out/c.sql',
      'app/(x)/d.sql',
      'app/e.txt',
      'app/local.sql',
      'app/node_modules/p/f.sql',
    ];
    const { cwd, check } = inFolder({
      ...Object.fromEntries(names.map((name) => [name, SQL])),
      '.git/info/exclude': 'local.sql',
      '.gitignore': '*.gen.sql\r\nout/\r\n',
      'app/.gitignore': '!keep.gen.sql',
    });
    symlinkSync('..', join(cwd, 'app/loop'));
    const files = async (paths) =>
      (await check(`${paths} --to sqlite`)).statements.map(({ file }) => file);
    expect(await files(`app ${cwd}/app/a.sql`)).to.deep.equal([
      'app/(x)/d.sql',
      'app/a.sql',
      'app/keep.gen.sql',
    ]);
    expect(await files('app/out app/e.txt app/(x) **/*.gen.sql')).to.deep.equal([
      'app/out/c.sql',
      'app/e.txt',
      'app/(x)/d.sql',
      'app/keep.gen.sql',
    ]);
  });
});
