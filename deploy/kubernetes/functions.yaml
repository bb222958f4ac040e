# Both services take their settings from the Secret "lintel". docs/deploying.md says what goes in it.
apiVersion: serving.knative.dev/v1
kind: Service
metadata:
  name: lintel-functions
spec:
  template:
    metadata:
      annotations:
        autoscaling.knative.dev/min-scale: "0"
        autoscaling.knative.dev/target: "200"
    spec:
      # Kubernetes would set LINTEL_PORT to a URL for any Service named lintel.
      enableServiceLinks: false
      containers:
        - image: lintel-functions
          ports:
            - containerPort: 8080
          env:
            # Knative's own proxy in the pod, and its ingress. Narrow the second to your pods' range.
            - name: LINTEL_TRUSTED_PROXIES
              value: 127.0.0.1,10.0.0.0/8
          envFrom:
            - secretRef:
                name: lintel
          # Pages are right from the first request, cached or not, so a request that woke it need not wait for more.
          readinessProbe:
            httpGet:
              path: /q/health/live
          resources:
            requests: { cpu: "1", memory: 768Mi }
            limits: { memory: 768Mi }
          securityContext:
            allowPrivilegeEscalation: false
            runAsNonRoot: true
            capabilities:
              drop: [ALL]
