// Lets `npm start` and `npm test` work straight after a clone. Usage: ensure-installed.js [FOLDER...]
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const folders = process.argv.length > 2 ? process.argv.slice(2) : ['.'];

for (const folder of folders) {
  const cwd = new URL(`../${folder}/`, import.meta.url);
  if (!existsSync(new URL('node_modules/.package-lock.json', cwd))) {
    console.log(
      'Installing dependencies. If the sqlite3 driver must be compiled, this takes minutes.',
    );
    execSync('npm ci --include=dev', { cwd, stdio: 'inherit' });
  }
}
