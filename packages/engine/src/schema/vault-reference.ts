export interface VaultReference {
  vault: 'env' | 'file';
  /** A variable's name, or a file's path in the vault folder. A member of its JSON may follow. */
  steps: string[];
}

const REFERENCE = /^\{vault:\/\/([^/?]+)\/([^?]+)(?:\?prefix=([^&]*))?\}$/;
const FILE_STEP = /^\w[\w.-]*$/;

/** Whether a value is meant as a reference, be it well-formed or not. */
export const looksLikeVaultReference = (value: unknown): value is string =>
  typeof value === 'string' && /^\s*\{\s*vault:/i.test(value);

/** The reference, or what is wrong with it. */
export function parseVaultReference(text: string): VaultReference | string {
  const [, vault, path, prefix = ''] = REFERENCE.exec(text) ?? [];
  if (path === undefined) return 'expected the form {vault://env/name} or {vault://file/name}';
  const steps = (prefix + path).split('/');
  if (vault === 'file') {
    return steps.every((step) => FILE_STEP.test(step))
      ? { vault, steps }
      : "each part of a path holds only letters, digits and '_', '-', '.', and does not start with '.' or '-'";
  }
  if (vault !== 'env') return `there is no vault named '${vault}', only env and file`;
  const [name = '', ...key] = steps;
  const variable = name.toUpperCase().replaceAll('-', '_');
  if (!/^\w+$/.test(variable) || key.includes(''))
    return 'a name holds only letters, digits, dashes and underscores';
  if (variable.startsWith('GATEHOUSE_')) return "the gateway's own settings cannot be referenced";
  return { vault, steps: key.length > 0 ? [variable, key.join('/')] : [variable] };
}
