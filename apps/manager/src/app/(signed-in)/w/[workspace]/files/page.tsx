export { FilesPage as default } from '../../../../../features/files/files-page.tsx';
