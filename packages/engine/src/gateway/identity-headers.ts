const IDENTITY_HEADER = /^x-(?:consumer-|authenticated-|credential-|anonymous-consumer$)/;

/** Whether only the gateway may send a header to services. Takes the name as `headerKey` spells it. */
export function isIdentityHeader(key: string): boolean {
  return IDENTITY_HEADER.test(key);
}
