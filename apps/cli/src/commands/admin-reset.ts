import { resetAdmin } from '@gatehouse/manager';
import { UsageError } from '../failure.ts';
import { managerOptions } from '../settings/options.ts';
import type { Settings } from '../settings/parse.ts';

const USAGE = 'Usage: gatehouse admin reset [NAME] [--token]';

/** The secret alone goes to stdout, so that a script can capture it. */
export async function run(settings: Settings, args: string[]): Promise<void> {
  const [verb, name = 'admin', ...extra] = args.filter((arg) => arg !== '--token');
  if (verb !== 'reset' || name.startsWith('-') || extra.length > 0) throw new UsageError(USAGE);
  const wanted = args.includes('--token') ? 'token' : 'password';
  const secret = await resetAdmin(managerOptions(settings), name, wanted);
  console.error(
    wanted === 'token'
      ? `A new API token for the super admin ${name}. It is shown this once:`
      : `${name} is a super admin, whose earlier sessions and API tokens have ended. The new password:`,
  );
  console.log(secret);
}
