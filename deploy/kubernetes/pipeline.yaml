apiVersion: apps/v1
kind: Deployment
metadata:
  name: lintel-pipeline
spec:
  replicas: 2
  selector:
    matchLabels:
      app: lintel-pipeline
  template:
    metadata:
      labels:
        app: lintel-pipeline
    spec:
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      containers:
        - name: pipeline
          image: lintel-pipeline
          ports:
            - name: metrics
              containerPort: 8080
          envFrom:
            - secretRef:
                name: lintel
          startupProbe:
            httpGet: { path: /q/health/started, port: metrics }
            periodSeconds: 2
            failureThreshold: 30
          livenessProbe:
            httpGet: { path: /q/health/live, port: metrics }
          resources:
            requests: { cpu: 500m, memory: 768Mi }
            limits: { memory: 768Mi }
          securityContext:
            allowPrivilegeEscalation: false
            runAsNonRoot: true
            capabilities:
              drop: [ALL]
