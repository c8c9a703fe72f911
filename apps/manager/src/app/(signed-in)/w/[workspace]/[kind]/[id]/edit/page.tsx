export { EditPage as default } from '../../../../../../../features/entities/edit-page.tsx';
