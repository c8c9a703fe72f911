import { once } from 'node:events';
import { connect } from 'node:tls';

/** The names in the certificate that the TLS listener shows for a server name. */
export async function namesShown(tlsUrl: string, servername?: string, options = {}) {
  const port = Number(new URL(tlsUrl).port);
  const socket = connect({ host: '127.0.0.1', port, servername, rejectUnauthorized: false, ...options });
  try {
    await once(socket, 'secureConnect');
    return socket.getPeerCertificate().subjectaltname;
  } finally {
    socket.destroy();
  }
}
