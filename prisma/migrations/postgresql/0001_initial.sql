-- CreateTable
CREATE TABLE "installation" (
    "id" INTEGER NOT NULL,
    "nodeId" TEXT COLLATE "C" NOT NULL,
    "keyCheck" TEXT COLLATE "C" NOT NULL,
    "revision" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,

    CONSTRAINT "installation_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "workspaces" (
    "id" TEXT COLLATE "C" NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "label" TEXT COLLATE "C" NOT NULL,
    "search" TEXT COLLATE "C" NOT NULL,
    "tags" TEXT COLLATE "C" NOT NULL,
    "createdAt" DOUBLE PRECISION NOT NULL,
    "position" INTEGER NOT NULL,
    "version" INTEGER NOT NULL,
    "data" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "workspaces_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "services" (
    "id" TEXT COLLATE "C" NOT NULL,
    "workspaceId" TEXT COLLATE "C" NOT NULL,
    "name" TEXT COLLATE "C",
    "certificateId" TEXT COLLATE "C",
    "label" TEXT COLLATE "C" NOT NULL,
    "search" TEXT COLLATE "C" NOT NULL,
    "tags" TEXT COLLATE "C" NOT NULL,
    "createdAt" DOUBLE PRECISION NOT NULL,
    "position" INTEGER NOT NULL,
    "version" INTEGER NOT NULL,
    "data" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "services_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "routes" (
    "id" TEXT COLLATE "C" NOT NULL,
    "workspaceId" TEXT COLLATE "C" NOT NULL,
    "name" TEXT COLLATE "C",
    "serviceId" TEXT COLLATE "C",
    "label" TEXT COLLATE "C" NOT NULL,
    "search" TEXT COLLATE "C" NOT NULL,
    "tags" TEXT COLLATE "C" NOT NULL,
    "createdAt" DOUBLE PRECISION NOT NULL,
    "position" INTEGER NOT NULL,
    "version" INTEGER NOT NULL,
    "data" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "routes_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "consumers" (
    "id" TEXT COLLATE "C" NOT NULL,
    "workspaceId" TEXT COLLATE "C" NOT NULL,
    "username" TEXT COLLATE "C",
    "customId" TEXT COLLATE "C",
    "label" TEXT COLLATE "C" NOT NULL,
    "search" TEXT COLLATE "C" NOT NULL,
    "tags" TEXT COLLATE "C" NOT NULL,
    "createdAt" DOUBLE PRECISION NOT NULL,
    "position" INTEGER NOT NULL,
    "version" INTEGER NOT NULL,
    "data" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "consumers_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "plugins" (
    "id" TEXT COLLATE "C" NOT NULL,
    "workspaceId" TEXT COLLATE "C" NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "instanceName" TEXT COLLATE "C",
    "identity" TEXT COLLATE "C" NOT NULL,
    "serviceId" TEXT COLLATE "C",
    "routeId" TEXT COLLATE "C",
    "consumerId" TEXT COLLATE "C",
    "label" TEXT COLLATE "C" NOT NULL,
    "search" TEXT COLLATE "C" NOT NULL,
    "tags" TEXT COLLATE "C" NOT NULL,
    "createdAt" DOUBLE PRECISION NOT NULL,
    "position" INTEGER NOT NULL,
    "version" INTEGER NOT NULL,
    "data" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "plugins_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "other_entities" (
    "kind" TEXT COLLATE "C" NOT NULL,
    "id" TEXT COLLATE "C" NOT NULL,
    "workspaceId" TEXT COLLATE "C" NOT NULL,
    "label" TEXT COLLATE "C" NOT NULL,
    "search" TEXT COLLATE "C" NOT NULL,
    "tags" TEXT COLLATE "C" NOT NULL,
    "createdAt" DOUBLE PRECISION NOT NULL,
    "position" INTEGER NOT NULL,
    "version" INTEGER NOT NULL,
    "data" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "other_entities_pkey" PRIMARY KEY ("kind","id")
);

-- CreateTable
CREATE TABLE "entity_keys" (
    "kind" TEXT COLLATE "C" NOT NULL,
    "entityId" TEXT COLLATE "C" NOT NULL,
    "workspaceId" TEXT COLLATE "C" NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "value" TEXT COLLATE "C" NOT NULL,
    "holder" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "entity_keys_pkey" PRIMARY KEY ("workspaceId","kind","name","value","holder")
);

-- CreateTable
CREATE TABLE "revisions" (
    "number" INTEGER NOT NULL,
    "revisionId" TEXT COLLATE "C" NOT NULL,
    "workspaceId" TEXT COLLATE "C" NOT NULL,
    "author" TEXT COLLATE "C" NOT NULL,
    "authorId" TEXT COLLATE "C",
    "createdAt" TIMESTAMP(3) NOT NULL,
    "restores" INTEGER,
    "changeCount" INTEGER NOT NULL,
    "transient" BOOLEAN NOT NULL,

    CONSTRAINT "revisions_pkey" PRIMARY KEY ("number")
);

-- CreateTable
CREATE TABLE "changes" (
    "revisionNumber" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "workspaceId" TEXT COLLATE "C" NOT NULL,
    "kind" TEXT COLLATE "C" NOT NULL,
    "entityId" TEXT COLLATE "C" NOT NULL,
    "before" TEXT COLLATE "C",
    "after" TEXT COLLATE "C",

    CONSTRAINT "changes_pkey" PRIMARY KEY ("revisionNumber","position")
);

-- CreateTable
CREATE TABLE "admins" (
    "id" TEXT COLLATE "C" NOT NULL,
    "username" TEXT COLLATE "C" NOT NULL,
    "passwordHash" TEXT COLLATE "C",
    "subject" TEXT COLLATE "C",
    "groups" TEXT COLLATE "C",
    "signedInAt" TIMESTAMP(3),
    "superAdmin" BOOLEAN NOT NULL,
    "createdAt" TIMESTAMP(3) NOT NULL,

    CONSTRAINT "admins_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "admin_roles" (
    "adminId" TEXT COLLATE "C" NOT NULL,
    "workspaceId" TEXT COLLATE "C" NOT NULL,
    "role" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "admin_roles_pkey" PRIMARY KEY ("adminId","workspaceId")
);

-- CreateTable
CREATE TABLE "admin_tokens" (
    "id" TEXT COLLATE "C" NOT NULL,
    "adminId" TEXT COLLATE "C" NOT NULL,
    "purpose" TEXT COLLATE "C" NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "hash" TEXT COLLATE "C" NOT NULL,
    "createdAt" TIMESTAMP(3) NOT NULL,
    "expiresAt" TIMESTAMP(3),

    CONSTRAINT "admin_tokens_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "settings" (
    "name" TEXT COLLATE "C" NOT NULL,
    "version" INTEGER NOT NULL,
    "data" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "settings_pkey" PRIMARY KEY ("name")
);

-- CreateTable
CREATE TABLE "user_sessions" (
    "workspaceId" TEXT COLLATE "C" NOT NULL,
    "sessionKey" TEXT COLLATE "C" NOT NULL,
    "userKey" TEXT COLLATE "C",
    "providerSessionKey" TEXT COLLATE "C",
    "providerUserKey" TEXT COLLATE "C",
    "subject" TEXT COLLATE "C",
    "issuer" TEXT COLLATE "C" NOT NULL,
    "clientId" TEXT COLLATE "C",
    "method" TEXT COLLATE "C" NOT NULL,
    "clientIp" TEXT COLLATE "C" NOT NULL,
    "userAgent" TEXT COLLATE "C",
    "createdAt" DOUBLE PRECISION NOT NULL,
    "expiresAt" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "user_sessions_pkey" PRIMARY KEY ("workspaceId","sessionKey")
);

-- CreateTable
CREATE TABLE "proxy_nodes" (
    "node" TEXT COLLATE "C" NOT NULL,
    "hostname" TEXT COLLATE "C" NOT NULL,
    "listeners" TEXT COLLATE "C" NOT NULL,
    "revision" INTEGER NOT NULL,
    "stamp" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "proxy_nodes_pkey" PRIMARY KEY ("node")
);

-- CreateIndex
CREATE UNIQUE INDEX "workspaces_name_key" ON "workspaces"("name");

-- CreateIndex
CREATE INDEX "services_workspaceId_certificateId_idx" ON "services"("workspaceId", "certificateId");

-- CreateIndex
CREATE INDEX "services_workspaceId_createdAt_position_idx" ON "services"("workspaceId", "createdAt", "position");

-- CreateIndex
CREATE INDEX "services_workspaceId_label_position_idx" ON "services"("workspaceId", "label", "position");

-- CreateIndex
CREATE UNIQUE INDEX "services_workspaceId_id_key" ON "services"("workspaceId", "id");

-- CreateIndex
CREATE UNIQUE INDEX "services_workspaceId_name_key" ON "services"("workspaceId", "name");

-- CreateIndex
CREATE INDEX "routes_workspaceId_serviceId_createdAt_position_idx" ON "routes"("workspaceId", "serviceId", "createdAt", "position");

-- CreateIndex
CREATE INDEX "routes_workspaceId_createdAt_position_idx" ON "routes"("workspaceId", "createdAt", "position");

-- CreateIndex
CREATE INDEX "routes_workspaceId_label_position_idx" ON "routes"("workspaceId", "label", "position");

-- CreateIndex
CREATE UNIQUE INDEX "routes_workspaceId_id_key" ON "routes"("workspaceId", "id");

-- CreateIndex
CREATE UNIQUE INDEX "routes_workspaceId_name_key" ON "routes"("workspaceId", "name");

-- CreateIndex
CREATE INDEX "consumers_workspaceId_createdAt_position_idx" ON "consumers"("workspaceId", "createdAt", "position");

-- CreateIndex
CREATE INDEX "consumers_workspaceId_label_position_idx" ON "consumers"("workspaceId", "label", "position");

-- CreateIndex
CREATE UNIQUE INDEX "consumers_workspaceId_id_key" ON "consumers"("workspaceId", "id");

-- CreateIndex
CREATE UNIQUE INDEX "consumers_workspaceId_username_key" ON "consumers"("workspaceId", "username");

-- CreateIndex
CREATE UNIQUE INDEX "consumers_workspaceId_customId_key" ON "consumers"("workspaceId", "customId");

-- CreateIndex
CREATE INDEX "plugins_workspaceId_name_createdAt_position_idx" ON "plugins"("workspaceId", "name", "createdAt", "position");

-- CreateIndex
CREATE INDEX "plugins_workspaceId_serviceId_createdAt_position_idx" ON "plugins"("workspaceId", "serviceId", "createdAt", "position");

-- CreateIndex
CREATE INDEX "plugins_workspaceId_routeId_createdAt_position_idx" ON "plugins"("workspaceId", "routeId", "createdAt", "position");

-- CreateIndex
CREATE INDEX "plugins_workspaceId_consumerId_createdAt_position_idx" ON "plugins"("workspaceId", "consumerId", "createdAt", "position");

-- CreateIndex
CREATE INDEX "plugins_workspaceId_createdAt_position_idx" ON "plugins"("workspaceId", "createdAt", "position");

-- CreateIndex
CREATE INDEX "plugins_workspaceId_label_position_idx" ON "plugins"("workspaceId", "label", "position");

-- CreateIndex
CREATE UNIQUE INDEX "plugins_workspaceId_instanceName_key" ON "plugins"("workspaceId", "instanceName");

-- CreateIndex
CREATE UNIQUE INDEX "plugins_workspaceId_identity_key" ON "plugins"("workspaceId", "identity");

-- CreateIndex
CREATE INDEX "other_entities_workspaceId_kind_createdAt_position_idx" ON "other_entities"("workspaceId", "kind", "createdAt", "position");

-- CreateIndex
CREATE INDEX "other_entities_workspaceId_kind_label_position_idx" ON "other_entities"("workspaceId", "kind", "label", "position");

-- CreateIndex
CREATE INDEX "entity_keys_kind_entityId_idx" ON "entity_keys"("kind", "entityId");

-- CreateIndex
CREATE INDEX "revisions_workspaceId_transient_number_idx" ON "revisions"("workspaceId", "transient", "number");

-- CreateIndex
CREATE UNIQUE INDEX "admins_username_key" ON "admins"("username");

-- CreateIndex
CREATE UNIQUE INDEX "admins_subject_key" ON "admins"("subject");

-- CreateIndex
CREATE UNIQUE INDEX "admin_tokens_hash_key" ON "admin_tokens"("hash");

-- CreateIndex
CREATE INDEX "admin_tokens_adminId_purpose_idx" ON "admin_tokens"("adminId", "purpose");

-- CreateIndex
CREATE INDEX "user_sessions_workspaceId_createdAt_sessionKey_idx" ON "user_sessions"("workspaceId", "createdAt", "sessionKey");

-- CreateIndex
CREATE INDEX "user_sessions_workspaceId_userKey_idx" ON "user_sessions"("workspaceId", "userKey");

-- CreateIndex
CREATE INDEX "user_sessions_workspaceId_providerSessionKey_idx" ON "user_sessions"("workspaceId", "providerSessionKey");

-- CreateIndex
CREATE INDEX "user_sessions_workspaceId_providerUserKey_idx" ON "user_sessions"("workspaceId", "providerUserKey");

-- CreateIndex
CREATE INDEX "user_sessions_expiresAt_idx" ON "user_sessions"("expiresAt");

-- AddForeignKey
ALTER TABLE "services" ADD CONSTRAINT "services_workspaceId_fkey" FOREIGN KEY ("workspaceId") REFERENCES "workspaces"("id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED;

-- AddForeignKey
ALTER TABLE "routes" ADD CONSTRAINT "routes_workspaceId_fkey" FOREIGN KEY ("workspaceId") REFERENCES "workspaces"("id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED;

-- AddForeignKey
ALTER TABLE "routes" ADD CONSTRAINT "routes_workspaceId_serviceId_fkey" FOREIGN KEY ("workspaceId", "serviceId") REFERENCES "services"("workspaceId", "id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED;

-- AddForeignKey
ALTER TABLE "consumers" ADD CONSTRAINT "consumers_workspaceId_fkey" FOREIGN KEY ("workspaceId") REFERENCES "workspaces"("id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED;

-- AddForeignKey
ALTER TABLE "plugins" ADD CONSTRAINT "plugins_workspaceId_fkey" FOREIGN KEY ("workspaceId") REFERENCES "workspaces"("id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED;

-- AddForeignKey
ALTER TABLE "plugins" ADD CONSTRAINT "plugins_workspaceId_serviceId_fkey" FOREIGN KEY ("workspaceId", "serviceId") REFERENCES "services"("workspaceId", "id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED;

-- AddForeignKey
ALTER TABLE "plugins" ADD CONSTRAINT "plugins_workspaceId_routeId_fkey" FOREIGN KEY ("workspaceId", "routeId") REFERENCES "routes"("workspaceId", "id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED;

-- AddForeignKey
ALTER TABLE "plugins" ADD CONSTRAINT "plugins_workspaceId_consumerId_fkey" FOREIGN KEY ("workspaceId", "consumerId") REFERENCES "consumers"("workspaceId", "id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED;

-- AddForeignKey
ALTER TABLE "other_entities" ADD CONSTRAINT "other_entities_workspaceId_fkey" FOREIGN KEY ("workspaceId") REFERENCES "workspaces"("id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED;

-- AddForeignKey
ALTER TABLE "entity_keys" ADD CONSTRAINT "entity_keys_kind_entityId_fkey" FOREIGN KEY ("kind", "entityId") REFERENCES "other_entities"("kind", "id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED;

-- AddForeignKey
ALTER TABLE "changes" ADD CONSTRAINT "changes_revisionNumber_fkey" FOREIGN KEY ("revisionNumber") REFERENCES "revisions"("number") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED;

-- AddForeignKey
ALTER TABLE "admin_roles" ADD CONSTRAINT "admin_roles_adminId_fkey" FOREIGN KEY ("adminId") REFERENCES "admins"("id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED;

-- AddForeignKey
ALTER TABLE "admin_roles" ADD CONSTRAINT "admin_roles_workspaceId_fkey" FOREIGN KEY ("workspaceId") REFERENCES "workspaces"("id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED;

-- AddForeignKey
ALTER TABLE "admin_tokens" ADD CONSTRAINT "admin_tokens_adminId_fkey" FOREIGN KEY ("adminId") REFERENCES "admins"("id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED;
