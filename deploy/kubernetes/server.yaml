# The server. Set `image` to where you pushed yours, then:
#
#   openssl rand -hex 32 | tr -d '\n' | kubectl create secret generic permea --from-file=token=/dev/stdin
#   kubectl apply -f server.yaml
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: permea
spec:
  # A store has one server. To compute more, run shards.
  replicas: 1
  serviceName: permea
  selector:
    matchLabels:
      app.kubernetes.io/name: permea
      app.kubernetes.io/component: server
  template:
    metadata:
      labels:
        app.kubernetes.io/name: permea
        app.kubernetes.io/component: server
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # Running jobs are stored before the server exits.
      terminationGracePeriodSeconds: 120
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: server
          image: permea
          imagePullPolicy: IfNotPresent
          command: [permea-server]
          env:
            - name: PERMEA_TOKEN_FILE
              value: /etc/permea/token
            - name: PERMEA_METRICS
              value: 0.0.0.0:9464
            - name: PERMEA_LOG_FORMAT
              value: json
          ports:
            - name: grpc
              containerPort: 50051
            - name: metrics
              containerPort: 9464
          # The server takes its thread count and its memory budget from the limits.
          resources:
            requests: {cpu: "2", memory: 8Gi}
            limits: {cpu: "2", memory: 8Gi}
          # Unlike a gRPC probe, this command also works with TLS.
          startupProbe:
            exec: {command: [permea, health]}
            timeoutSeconds: 10
            periodSeconds: 5
            failureThreshold: 120
          readinessProbe:
            exec: {command: [permea, health]}
            timeoutSeconds: 10
            periodSeconds: 15
          livenessProbe:
            exec: {command: [permea, health]}
            timeoutSeconds: 10
            periodSeconds: 30
            failureThreshold: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: token, mountPath: /etc/permea, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: token
          secret:
            secretName: permea
            defaultMode: 288  # 0440
        - name: tmp
          emptyDir: {}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 50Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: permea
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: permea
    app.kubernetes.io/component: server
  ports:
    - {name: grpc, port: 50051, targetPort: grpc}
    - {name: metrics, port: 9464, targetPort: metrics}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: permea
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: permea
      app.kubernetes.io/component: server
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {permea-client: "true"}
      ports:
        - port: grpc
    # Metrics need no token. Name the namespace of your Prometheus here.
    - from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: monitoring}
      ports:
        - port: metrics
