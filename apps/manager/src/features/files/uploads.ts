import { FILE_LIMITS, inMebibytes } from '@gatehouse/engine/declarative/limits';

export class UploadError extends Error {}

function toBase64(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(',')[1] ?? '');
    // A browser will not read a file that was saved again after it was chosen.
    reader.onerror = () =>
      reject(new UploadError(`${file.name} has changed or cannot be read. Choose it again.`));
    reader.readAsDataURL(file);
  });
}

/** The bytes as they are, since the manager works out their encoding. */
export async function readUploads(files: readonly File[]) {
  if (files.reduce((bytes, { size }) => bytes + size, 0) > FILE_LIMITS.bytes) {
    throw new UploadError(`At most ${inMebibytes(FILE_LIMITS.bytes)} of files are read at once.`);
  }
  return Promise.all(files.map(async (file) => ({ name: file.name, base64: await toBase64(file) })));
}
