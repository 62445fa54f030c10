# Shards that send their results to the server of server.yaml. Set `image`, `args` and the counts:
#
#   kubectl create -f shards.yaml
#
# An index is a random stream, so one that runs twice counts once. For more samples, run the Job
# again with another seed.
apiVersion: batch/v1
kind: Job
metadata:
  generateName: permea-shards-
spec:
  completionMode: Indexed
  completions: 16
  parallelism: 16
  # No limit. Kubernetes adds up the failures of all indexes, and at the limit it deletes every pod
  # with the work that it has not delivered.
  backoffLimit: 2147483647
  ttlSecondsAfterFinished: 604800
  template:
    metadata:
      labels:
        app.kubernetes.io/name: permea
        app.kubernetes.io/component: shard
        permea-client: "true"
    spec:
      # A restarted container finds its work in /data, and continues or delivers it. A new pod starts
      # again, and backoffLimitPerIndex and podFailurePolicy would need one after every failure.
      restartPolicy: OnFailure
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: shard
          image: permea
          imagePullPolicy: IfNotPresent
          command: [permea, shard]
          args:
            - pulled-localised
            - --length=128
            - --time=10m
            - --seed=1
            - --stream=$(STREAM)
            - --data=/data/work
            - --server=permea:50051
            - --reconnect=1h
          env:
            - name: STREAM
              valueFrom:
                fieldRef:
                  fieldPath: metadata.annotations['batch.kubernetes.io/job-completion-index']
            - name: PERMEA_TOKEN
              valueFrom:
                secretKeyRef: {name: permea, key: token}
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {cpu: "1", memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: work, mountPath: /data}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: work
          emptyDir: {}
        - name: tmp
          emptyDir: {}
